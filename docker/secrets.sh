# Sourced by the install scripts: apply the build's optional secrets.
if [ -s /run/secrets/env ]; then
	set -a
	. /run/secrets/env
	set +a
fi
if [ -s /run/secrets/certificates ]; then
	export SSL_CERT_FILE=/run/secrets/certificates PIP_CERT=/run/secrets/certificates
fi
