# Find this checkout's code, check the configuration and take the lock, all before any job.

import os
import shlex
import sys
from pathlib import Path

sys.path.insert(0, str(Path(workflow.basedir) / "workflow"))
import tracking


def search_first(variable, directory):
    os.environ[variable] = os.pathsep.join(filter(None, [str(directory), os.getenv(variable)]))


# Jobs must run the very source whose edits are tracked, whichever lagb is installed.
sys.path.insert(0, str(tracking.SOURCE))
search_first("PYTHONPATH", tracking.SOURCE)

# Snakemake hands this path to the shell unquoted, which fails in a folder such as "My papers".
if shlex.quote(sys.executable) != sys.executable:
    search_first("PATH", Path(sys.executable).parent)
    sys.executable = Path(sys.executable).name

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
        sys.exit("Another run is building in this directory. Wait for it to end, or stop it.")
