"""What the tests' scripts share."""

import subprocess


def output(*command):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def carl(*arguments):
    return output("carl", *arguments)


def in_source_order(sites):
    def position(site):
        ordinal = int(site["id"].rsplit(":", 1)[1])
        return site["function"], site["line"], ordinal, site["id"]

    return sorted(sites, key=position)
