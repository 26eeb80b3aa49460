"""The widget that draws a chart on the screen."""
