"""A django-storages client that knows one address and one pair of keys, and looks for no other."""

import os
from functools import lru_cache
from typing import Any

import boto3
import botocore.session
from boto3.s3.transfer import TransferConfig
from botocore.config import Config
from botocore.credentials import CredentialResolver
from storages.backends.s3 import S3Storage

# Left alone, botocore takes these from the variables and the files of the account that runs it.
_FIXED = {
    "profile": None,
    "config_file": os.devnull,
    "credentials_file": os.devnull,
    "csm_enabled": False,  # it would report each call to a monitoring host
    "defaults_mode": "legacy",  # "auto" asks the cloud's metadata service for the region
}


class _Storage(S3Storage):
    def _create_session(self) -> Any:
        session = botocore.session.Session({name: (None, None, value, None) for name, value in _FIXED.items()})
        session.register_component("credential_provider", CredentialResolver([]))  # so, no metadata service either
        return boto3.Session(self.access_key, self.secret_key, region_name=self.region_name, botocore_session=session)


def client(address: dict[str, str], *, seconds: int) -> S3Storage:
    """It waits that long for an answer, twice."""
    return _client(os.getpid(), seconds, **address)  # a forked process must not share its parent's sockets


@lru_cache(maxsize=8)
def _client(_process: int, seconds: int, **address: str) -> S3Storage:
    config = Config(
        connect_timeout=3,
        read_timeout=seconds,
        retries={"mode": "standard", "total_max_attempts": 2},
        proxies={},
        s3={"addressing_style": "path"},
        signature_version="s3v4",
        use_fips_endpoint=False,
        use_dualstack_endpoint=False,
        request_checksum_calculation="when_required",  # many compatible stores refuse the newer checksums
        response_checksum_validation="when_required",
    )
    transfer = TransferConfig(max_concurrency=4, preferred_transfer_client="classic")
    return _Storage(
        **address, security_token=None, session_profile=None, client_config=config, transfer_config=transfer
    )
