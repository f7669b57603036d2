import pytest


def test_a_write_inside_a_write_is_refused_instead_of_waiting_for_ever(portal):
    with portal.db.write(), pytest.raises(RuntimeError, match="inside a write"), portal.db.write():
        pass
