"""Units at the door: typed text comes in as SI floats, and results go out in the units that were typed."""
