//! Encryption, and how far a server's certificate is checked.

use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, ClientConnection, DigitallySignedStruct, RootCertStore, SignatureScheme};

use crate::database::source::Address;
use crate::database::{Answer, Fault};
use crate::exchange::file;

/// libpq's `sslmode`, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Disable,
    Prefer,
    Require,
    VerifyAuthority,
    VerifyFull,
}

impl Mode {
    /// Unless the address says otherwise, a server on another machine must prove who it is.
    pub fn of(address: &Address, host: &str) -> Answer<Mode> {
        let is_here = host == "localhost" || host.parse().is_ok_and(|ip: std::net::IpAddr| ip.is_loopback());
        let has_root = address.get("sslrootcert").is_some();
        Ok(match address.get("sslmode") {
            None if is_here && !has_root => Mode::Prefer,
            Some("disable") => Mode::Disable,
            Some("allow" | "prefer") => Mode::Prefer,
            Some("require") if !has_root => Mode::Require,
            Some("require" | "verify-ca") => Mode::VerifyAuthority,
            None | Some("verify-full") => Mode::VerifyFull,
            Some(_) => {
                return Err(Fault::Misuse(
                    "sslmode is disable, prefer, require, verify-ca or verify-full".into(),
                ));
            }
        })
    }
}

#[derive(Debug)]
struct Verifier {
    mode: Mode,
    /// Those that the user named. A server may present one as its own.
    named: Vec<CertificateDer<'static>>,
    roots: RootCertStore,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer,
        chain: &[CertificateDer],
        name: &ServerName,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if self.mode >= Mode::VerifyAuthority && !self.named.iter().any(|named| **named == **own) {
            let parsed = ParsedCertificate::try_from(own)?;
            rustls::client::verify_server_cert_signed_by_trust_anchor(
                &parsed,
                &self.roots,
                chain,
                now,
                self.algorithms.all,
            )?;
        }
        if self.mode == Mode::VerifyFull {
            rustls::client::verify_server_name(&ParsedCertificate::try_from(own)?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls12_signature(message, own, signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, own, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

fn certificates(path: &str) -> Answer<Vec<CertificateDer<'static>>> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&file::read(path.as_ref())?).collect();
    found
        .ok()
        .filter(|found| !found.is_empty())
        .ok_or_else(|| Fault::Misuse(format!("{path} has no certificate in PEM form")))
}

pub fn client(address: &Address, host: &str, mode: Mode) -> Answer<ClientConnection> {
    let named = address
        .get("sslrootcert")
        .filter(|path| *path != "system")
        .map(certificates)
        .transpose()?
        .unwrap_or_default();
    #[expect(deprecated, reason = "the provider with post-quantum keys is a far larger C library")]
    let (mut roots, provider) = (RootCertStore::empty(), crypto::ring::default_provider());
    if named.is_empty() && mode >= Mode::VerifyAuthority {
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
    }
    roots.add_parsable_certificates(named.clone());
    let verifier = Verifier { mode, named, roots, algorithms: provider.signature_verification_algorithms };
    let name = ServerName::try_from(host.to_string())
        .map_err(|_| Fault::Misuse(format!("{host} cannot name a server")))?;
    ClientConfig::builder_with_provider(Arc::new(provider))
        .with_safe_default_protocol_versions()
        .map(|builder| {
            builder.dangerous().with_custom_certificate_verifier(Arc::new(verifier)).with_no_client_auth()
        })
        .and_then(|config| ClientConnection::new(Arc::new(config), name))
        .map_err(|error| Fault::Misuse(format!("TLS could not be started: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_machine_must_prove_who_it_is() {
        let mode = |host| Mode::of(&Address::default(), host).unwrap();
        assert_eq!(
            ["localhost", "::1", "db.example"].map(mode),
            [Mode::Prefer, Mode::Prefer, Mode::VerifyFull]
        );
    }
}
