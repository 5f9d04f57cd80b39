using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Cica.Grains;

/// <summary>TLS in which each end must show a certificate from the cluster's own authority. Host names play no part.</summary>
internal sealed record MutualTls(X509Certificate2 Own, X509Certificate2 Authority)
{
    public static MutualTls Load(FleetSettings settings, TlsFiles files)
    {
        string File(string? written, string key) =>
            settings.FullPath(written)
            ?? throw settings.Bad("Tls", $"lacks {key}. It needs the PEM files Certificate, Key and Authority");
        try
        {
            // Windows cannot use a key that was read from PEM until it has been through PKCS 12.
            using var pem = X509Certificate2.CreateFromPemFile(
                File(files.Certificate, "Certificate"),
                File(files.Key, "Key")
            );
            return new(
                X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null),
                X509CertificateLoader.LoadCertificateFromFile(File(files.Authority, "Authority"))
            );
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException
            )
        {
            throw settings.Bad(
                "Tls",
                $"cannot be loaded ({exception.Message.TrimEnd('.')}). silo-config/make-certificates.sh makes the files",
                exception
            );
        }
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = Own;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = "cica";
        options.RemoteCertificateValidation = (certificate, _, _) => certificate is not null && Trusts(certificate);
    }

    public bool Trusts(X509Certificate2 certificate)
    {
        using var chain = new X509Chain
        {
            ChainPolicy =
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                CustomTrustStore = { Authority },
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            },
        };
        return chain.Build(certificate);
    }
}
