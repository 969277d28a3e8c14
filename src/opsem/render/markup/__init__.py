"""The pieces of HTML that frames and views are made of."""
