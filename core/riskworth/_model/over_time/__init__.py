"""How each independent event's probability runs over time."""
