from django.dispatch import Signal

# Sent with `user` when an account may have changed hands: whatever else opens it, such as an API token, must lapse.
credentials_reset = Signal()
