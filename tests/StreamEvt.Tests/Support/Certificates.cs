using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace StreamEvt.Tests;

internal static class Certificates
{
    /// <summary>Writes a self-signed certificate for an address, and its key.</summary>
    public static (string Certificate, string Key) Write(Workspace workspace, string name, IPAddress address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(address);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        return (
            workspace.Write($"{name}.pem", certificate.ExportCertificatePem()),
            workspace.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem())
        );
    }
}
