"""The pictures of instances and gadgets."""
