"""The pages of one record: its form, history, deletion and merge."""
