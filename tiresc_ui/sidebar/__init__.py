"""The sidebar and its sliders."""
