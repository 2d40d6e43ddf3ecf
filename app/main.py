"""For `panel serve app/main.py --address 127.0.0.1 --args RUN`. Without RUN it shows the demo."""

import sys

import panel as pn

from thetascope.app.site import fill_unguarded

if pn.state.curdoc:
    fill_unguarded(pn.state.curdoc, sys.argv[1:])
