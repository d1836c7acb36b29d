"""What use costs: the tariffs, the prices that they follow, and their arithmetic."""
