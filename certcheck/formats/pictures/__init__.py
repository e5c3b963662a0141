"""Pictures. Each is described once, as shapes, and then written as SVG or painted."""
