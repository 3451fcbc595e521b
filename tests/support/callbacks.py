"""A Hydra callback that notes what it hears."""

from contextlib import contextmanager

from hydra.experimental.callback import Callback

_heard = []


@contextmanager
def listening():
    """Yield the argument that adds the callback, and the list that it fills."""
    _heard.clear()
    yield f"+hydra.callbacks.listener._target_={__name__}.Listener", _heard


class Listener(Callback):
    def on_run_start(self, config, **_):
        _heard.append("run start")

    def on_run_end(self, config, **_):
        _heard.append("run end")

    def on_multirun_start(self, config, **_):
        _heard.append("sweep start")

    def on_multirun_end(self, config, **_):
        _heard.append("sweep end")

    def on_job_start(self, config, **_):
        _heard.append("job start")

    def on_job_end(self, config, job_return, **_):
        _heard.append((config.hydra.runtime.output_dir, round(job_return.return_value)))
