"""The round view of the Fleet tab: the bridges that are due, with a row to type in for each."""
