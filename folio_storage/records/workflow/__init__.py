"""Takes what a person does through a resource's workflow, which holds the library's rules."""
