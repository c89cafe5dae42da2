"""Job files: the requirements and choices that an engineer states for a part."""
