"""Numbers in, frozen results out: the root finders, and the hand methods that run beside them."""
