"""The machinery that puts statements under test."""
