"""One module per topic. A view parses the request, calls one function and renders."""
