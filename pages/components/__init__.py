"""What the pages share. A module directly in pages/ would become a page."""
