using System.Security.Cryptography;
using System.Text;
using PixelBridge.Service.Platform.Files;
using PixelBridge.Service.Platform.Logging;

namespace PixelBridge.Service.Remote.Web;

/// <summary>The secret that allows changes over the web. It is never logged.</summary>
internal sealed class AccessToken(string secret)
{
    public const string FileName = "token";

    public const string KeyHeader = "X-Api-Key";

    private const int ShortestAllowed = 16;

    /// <summary>These 32 characters are hard to mistake for each other on a phone.</summary>
    private const string Alphabet = "abcdefghjkmnpqrstvwxyz0123456789";

    /// <summary>Each character holds 5 bits, so a new token has 120.</summary>
    private const int Length = 24;

    private readonly byte[] _secret = Encoding.UTF8.GetBytes(secret);

    /// <returns>The token in the state folder, or null if there is none, or its file has been emptied or damaged.</returns>
    public static string? Stored(StateFolder state)
    {
        var text = Encoding.UTF8.GetString(state.Read(FileName) ?? []).Trim();
        var isUsable = text.Length >= ShortestAllowed && text.All(IsVisibleAscii);
        return isUsable ? text : null;
    }

    /// <summary>
    /// Reads the stored token, or makes a new one and stores it. A token that cannot be stored works until the service stops.
    /// </summary>
    public static AccessToken Ensure(StateFolder state, ILogger logger)
    {
        var secret = Stored(state) ?? NewSecret();
        var failure = state.Write(FileName, Encoding.UTF8.GetBytes(secret + "\n"));
        if (failure is not null)
        {
            logger.CannotKeep("The web token", state.Path, failure);
        }

        return new AccessToken(secret);
    }

    /// <summary>The token may come in either of two headers, because a proxy with a password of its own uses Authorization.</summary>
    public bool Authorizes(HttpRequest request)
    {
        if (Matches(request.Headers[KeyHeader].ToString()))
        {
            return true;
        }

        const string Scheme = "Bearer ";
        var authorization = request.Headers.Authorization.ToString();
        return authorization.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && Matches(authorization[Scheme.Length..]);
    }

    private static bool IsVisibleAscii(char character) => character is > ' ' and <= '~';

    private static string NewSecret()
    {
        // RandomNumberGenerator would load OpenSSL, which the package does not otherwise need.
        var randomBytes = SmallFile.Read("/dev/urandom", Length);
        return string.Concat(randomBytes.Select(random => Alphabet[random % Alphabet.Length]));
    }

    private bool Matches(string given) => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given.Trim()), _secret);
}
