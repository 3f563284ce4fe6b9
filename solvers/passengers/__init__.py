"""Who rides what, once the lines and their frequencies are known."""
