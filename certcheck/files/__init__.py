"""The one way in from files and streams, and the one way out to them."""
