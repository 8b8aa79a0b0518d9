"""Display, inputs and slow results, as every page uses them."""
