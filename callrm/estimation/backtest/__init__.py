"""What past decisions would have earned."""
