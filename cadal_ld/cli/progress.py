"""A progress bar on standard error, where that is a terminal."""

from typing import NoReturn

from tqdm import tqdm

from cadal_ld.pipeline.run import READING


class Bar:
    def __init__(self) -> None:
        self._bar: tqdm[NoReturn] | None = None
        self._step = ""

    def __call__(self, step: str, done: int, total: int | None) -> None:
        if self._bar is None or step != self._step:
            self.close()
            self._step = step
            self._bar = tqdm(
                desc=step,
                total=total,
                unit="B" if step == READING else " records",
                unit_scale=True,
                bar_format=None if total or step == READING else "{desc}…",
                leave=False,
                disable=None,
            )
        self._bar.update(min(done, total or done) - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None
