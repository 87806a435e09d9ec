"""What the tests of the channel share: `fadelink impair` as a function of arrays."""

import numpy as np


def scenario_with(fadelink, timeline=(), **channel):
    return fadelink.scenario({"channel": {"snr": "off", **channel}, "timeline": list(timeline)})


def impairer(fadelink):
    """The output for some samples, or for that many ones, with no noise unless it is asked for."""

    def output(samples, *timeline, words=(), env=None, **channel):
        samples = np.ones(samples) if isinstance(samples, int) else samples
        process = fadelink("impair", scenario_with(fadelink, timeline, **channel), *words,
                           input=samples.astype(np.complex64).tobytes(), text=False, env=env)
        result = np.frombuffer(process.stdout, np.complex64).astype(complex)
        assert len(result) == len(samples)
        return result

    return output


def autocorrelation(x, lags):
    return np.array([np.vdot(x[:len(x) - lag], x[lag:]) / (len(x) - lag) for lag in lags])
