"""The admin site as a whole: its addresses, its sidebar and its error pages."""
