"""DISPLIB, the JSON of the train-dispatching library: any problem, and our own models in it."""
