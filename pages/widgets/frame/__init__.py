"""The frame around every page: navigation, sign-in, and the open study."""
