"""Remakes the pictures of the tutorial and the README: `.venv/bin/python -m tests.pictures`. It needs Chromium."""

import os
import tempfile

import django


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.support import tutorial  # It imports models.

    def photograph(page, name, height):
        usual = page.viewport_size
        page.set_viewport_size({"width": tutorial.WIDTH, "height": height})
        page.mouse.move(0, 0)
        page.screenshot(path=tutorial.PICTURES / name, animations="disabled")
        page.set_viewport_size(usual)
        print(f"Made {name}")

    with tempfile.TemporaryDirectory() as folder, tutorial.first_run(folder) as server:
        tutorial.follow(server, photograph)


if __name__ == "__main__":
    main()
