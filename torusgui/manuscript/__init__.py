"""What the topics say, gathered into the findings, a report or JSON."""
