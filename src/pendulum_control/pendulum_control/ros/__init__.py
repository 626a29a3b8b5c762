"""The controller node's topics beside the loop's own."""
