"""The frame around the pages: menus, navigator, problems, status bar and start screen."""
