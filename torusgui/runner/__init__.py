"""Works out every topic's results."""
