using System.Security.Cryptography;
using System.Text;
using V2GService.Infrastructure;

namespace V2GService.Api.Security;

/// <summary>
/// The API keys. They are compared as hashes, all of them every time, so that timing tells nothing of a key or its length.
/// </summary>
internal sealed class KeyRing(IEnumerable<ApiKey> keys)
{
    /// <summary>Ids are stored, so guessing a key from one must be slow. A change to these orphans stored Idempotency-Keys.</summary>
    private const int IdRounds = 10_000, IdBytes = 12;

    private readonly (byte[] Hash, Caller Caller)[] _keys =
        [.. keys.Select(key => (Hash(key.Key.Trim()), new Caller(IdOf(key.Key.Trim()), key.Access!.Value, key.Sites)))];

    public bool IsEmpty => _keys.Length == 0;

    /// <summary>Whose key a request carries, if anyone's.</summary>
    /// <param name="request">The request.</param>
    /// <param name="allowBasic">
    /// Whether the password of Basic authentication counts. Browsers resend it by themselves, so only the read-only dashboard takes it.
    /// </param>
    public Caller? Identify(HttpRequest request, bool allowBasic)
    {
        byte[] hash = Hash(Presented(request, allowBasic));
        Caller? found = null;
        foreach ((byte[] known, Caller caller) in _keys)
        {
            found = CryptographicOperations.FixedTimeEquals(hash, known) ? caller : found;
        }

        return found;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    private static string IdOf(string key) => Convert.ToHexStringLower(
        Rfc2898DeriveBytes.Pbkdf2(Encoding.UTF8.GetBytes(key), "V2GService caller"u8, IdRounds, HashAlgorithmName.SHA256, IdBytes));

    private static string Presented(HttpRequest request, bool allowBasic)
    {
        if (request.Headers["X-Api-Key"] is [{ Length: > 0 } key])
        {
            return key;
        }

        if (request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var value])
        {
            return "";
        }

        if (scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase))
        {
            return value;
        }

        byte[] decoded = new byte[value.Length];
        bool basic = allowBasic && scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase);
        return basic && Convert.TryFromBase64String(value, decoded, out int length)
            ? Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2)[^1]
            : "";
    }
}
