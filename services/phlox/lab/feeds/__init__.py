"""What `phlox feed` is made of: finding the binary feeds, tailing them, and showing them."""
