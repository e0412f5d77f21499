"""What is shown and handed over: year view, forecast, submissions, exports, price sheets and the API."""

from registers.former_names import finder

finder.install()
