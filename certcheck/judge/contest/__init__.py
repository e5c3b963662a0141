"""The way of many teams' files to their marks. Each file is judged by `checking`."""
