"""Each kind of reply as data, text, HTML and figures."""
