"""The one place that knows pyqtgraph."""
