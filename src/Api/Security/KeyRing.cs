using System.Security.Cryptography;
using System.Text;
using V2GService.Infrastructure;

namespace V2GService.Api.Security;

/// <summary>
/// The API keys. They are compared as hashes, all of them every time, so that timing tells nothing of a key or its length.
/// </summary>
internal sealed class KeyRing(IEnumerable<ApiKey> keys)
{
    private readonly (byte[] Hash, Access Access)[] _keys = [.. keys.Select(key => (Hash(key.Key.Trim()), key.Access!.Value))];

    public bool IsEmpty => _keys.Length == 0;

    /// <summary>Which key a request carries, and its access.</summary>
    /// <param name="request">The request.</param>
    /// <param name="allowBasic">
    /// Whether the password of Basic authentication counts. Browsers resend it by themselves, so only the read-only dashboard takes it.
    /// </param>
    public (int Number, Access Access)? Identify(HttpRequest request, bool allowBasic)
    {
        byte[] hash = Hash(Presented(request, allowBasic));
        (int, Access)? found = null;
        for (int number = 0; number < _keys.Length; number++)
        {
            found = CryptographicOperations.FixedTimeEquals(hash, _keys[number].Hash) ? (number, _keys[number].Access) : found;
        }

        return found;
    }

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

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
