"""What a meter tells us, and how we ask it. Plain asyncio."""
