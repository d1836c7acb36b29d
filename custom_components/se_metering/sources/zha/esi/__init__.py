"""What we serve to meters as their energy service interface."""
