"""What a problem is made of. Everything here is checked on construction, frozen, and holds SI floats."""
