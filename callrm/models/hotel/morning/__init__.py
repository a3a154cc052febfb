"""What a hotel must decide today, as tables that its manager and its systems can follow."""
