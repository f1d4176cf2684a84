"""Sliders and the stepper: wiring only, with no physics."""
