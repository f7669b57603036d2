"""What the pages and the API share: who is asking, what they may do, and how answers go out."""
