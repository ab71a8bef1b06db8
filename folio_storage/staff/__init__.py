"""The staff pages: the admin site, the base of every record's pages, and their inputs."""
