import pytest
from pydantic import ValidationError

from app.settings import Settings
from tests.support.processes import ROOT, run_privol


def test_a_caller_may_have_several_keys_and_a_key_may_hold_colons():
    settings = Settings(api_keys=" a:one , a:two,b:x:y,")
    assert settings.callers_by_key() == {"one": "a", "two": "a", "x:y": "b"}
    assert "x:y" not in repr(settings)


@pytest.mark.parametrize("keys", ["hush", "a:", ":hush", "a:hush,b:hush", " , ", "a:hush hush"])
def test_faulty_keys_stop_the_start_and_are_not_shown(keys):
    """Skipping a faulty entry could leave the service with no keys, and so open."""
    with pytest.raises(ValidationError) as refusal:
        Settings(api_keys=keys)
    assert "hush" not in str(refusal.value)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"api_keys": "hush"}, b"PRIVOL_API_KEYS: entry 1 must be caller:key"),
        ({"database_url": "mysql://user:hush@localhost/x"}, b"PRIVOL_DATABASE_URL must be"),
        ({"database_url": "postgresql://user:hush@/x?host=/no/such/folder"}, b"cannot be used"),
    ],
)
def test_the_command_names_a_bad_setting_but_no_secret(settings, cause, tmp_path):
    result = run_privol("worker", cwd=tmp_path, **settings)
    assert result.returncode == 2
    assert cause in result.stderr
    assert b"hush" not in result.stderr


def test_every_setting_is_documented():
    manual = (ROOT / "docs" / "operations.md").read_text()
    assert [name for name in Settings.model_fields if f"`PRIVOL_{name.upper()}`" not in manual] == []
