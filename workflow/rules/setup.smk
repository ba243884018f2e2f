# Find this checkout's code, check the configuration and take the lock, all before any job.

import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.basedir) / "workflow"))
import tracking

# Jobs must run the very source whose edits are tracked, whichever lagb is installed.
sys.path.insert(0, str(tracking.SOURCE))
os.environ.update(
    PYTHONPATH=os.pathsep.join(filter(None, [str(tracking.SOURCE), os.getenv("PYTHONPATH")]))
)

from lagb.io.config import ConfigError, load_config


def refuse_config(problems):
    lines = ["Invalid configuration, nothing was run:", *str(problems).splitlines()]
    sys.exit("\n  ".join(lines))


try:
    # At this point `config` holds what --configfile and --config gave.
    files = [tracking.ROOT / "config" / name for name in ("config.yaml", "published.yaml")]
    config.update(
        load_config([*files, *workflow.overwrite_configfiles], config).model_dump(mode="json")
    )
except ConfigError as error:
    refuse_config(error)


onstart:
    if not tracking.lock_directory():
        sys.exit(
            "Another run is building in this directory. Wait for it to end, or stop it."
        )
