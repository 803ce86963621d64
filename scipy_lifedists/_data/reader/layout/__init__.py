"""From rows of cells to headed columns, without the titles and summaries round them."""
