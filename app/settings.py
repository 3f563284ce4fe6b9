"""Everything an operator can set, each as a `PRIVOL_*` variable."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, PositiveInt, SecretStr, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

MB = 2**20


def _split(value: Any) -> Any:
    return [part.strip() for part in value.split(",") if part.strip()] if isinstance(value, str) else value


Listed = Annotated[list[str], NoDecode, BeforeValidator(_split)]


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PRIVOL_", env_ignore_empty=True, hide_input_in_errors=True)

    database_url: SecretStr = SecretStr("sqlite:///privol.db")
    workers: PositiveInt = 1
    # One is always kept for small requests, so that a large one stalls no one.
    request_processes: int = Field(2, ge=2)
    worker_timeout_seconds: float = Field(20, ge=1)
    max_attempts: PositiveInt = 3
    retention_days: Annotated[float, Field(gt=0, le=36_500)] | None = None

    api_keys: SecretStr = SecretStr("")
    open_access: bool = False
    allowed_hosts: Listed = []
    cors_origins: Listed = []
    ogc_input_hosts: Listed = []
    root_path: str = ""

    tile_url: str = ""
    tile_credit: str = ""

    log_format: Literal["auto", "json", "text"] = "auto"
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    max_body_mb: PositiveFloat = 128
    max_unpacked_mb: PositiveFloat = 1024
    max_nesting: int = Field(64, ge=16, le=128)
    max_json_values: PositiveInt = 10_000_000
    max_stops: PositiveInt = 20_000
    max_edges: PositiveInt = 100_000
    max_lines: PositiveInt = 100_000
    max_demand_rows: PositiveInt = 1_000_000
    max_zones: PositiveInt = 10_000
    max_walks: PositiveInt = 500_000
    max_periods: PositiveInt = 96
    max_vehicle_types: PositiveInt = 100
    max_time_limit_seconds: PositiveFloat = 3600
    max_threads: PositiveInt = 8
    max_waiting_jobs: PositiveInt = 1000
    max_memory_mb: PositiveInt = 4096
    max_request_seconds: PositiveFloat = 120

    @field_validator("api_keys")
    @classmethod
    def _keys_are_pairs(cls, value: SecretStr) -> SecretStr:
        _key_pairs(value)
        return value

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _any_case(cls, value: str) -> str:
        return value.lower()

    @field_validator("root_path")
    @classmethod
    def _plain_prefix(cls, value: str) -> str:
        if not re.fullmatch(r"[A-Za-z0-9._~/-]*", value):
            raise ValueError("must be a plain path, such as /planning")
        return "".join(f"/{step}" for step in value.split("/") if step)

    @field_validator("tile_url")
    @classmethod
    def _tile_template(cls, value: str) -> str:
        # The host goes into the page's Content-Security-Policy, and Leaflet fails on an unknown {name}.
        shaped = re.fullmatch(r"https?://(\{s\}\.)?[A-Za-z0-9.-]+(:[0-9]+)?/\S+", value)
        names = set(re.findall(r"\{(.*?)\}", value.replace("{-y}", "{y}"))) - {"s", "r"}
        if value and not (shaped and names == {"z", "x", "y"}):
            raise ValueError("must be a tile address, such as https://tiles.example.org/{z}/{x}/{y}.png")
        return value

    def callers_by_key(self) -> dict[str, str]:
        return _key_pairs(self.api_keys)


def _key_pairs(text: SecretStr) -> dict[str, str]:
    callers: dict[str, str] = {}
    entries = _split(text.get_secret_value())
    if text.get_secret_value() and not entries:
        raise ValueError("is set but lists no key")
    for position, entry in enumerate(entries, start=1):
        caller, _, key = (part.strip() for part in entry.partition(":"))
        if not (caller and caller.isprintable() and re.fullmatch(r"[!-~]+", key)):
            raise ValueError(f"entry {position} must be caller:key, the key in ASCII without spaces")
        if callers.setdefault(key, caller) != caller:
            raise ValueError(f"entry {position} repeats another caller's key")
    return callers
