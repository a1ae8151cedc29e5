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

    /// <summary>32 characters that are hard to mistake for each other on a phone.</summary>
    private const string Alphabet = "abcdefghjkmnpqrstvwxyz0123456789";

    /// <summary>5 bits each: 120 bits.</summary>
    private const int Length = 24;

    private readonly byte[] _secret = Encoding.UTF8.GetBytes(secret);

    /// <summary>Null when there is none, or the file was emptied or damaged.</summary>
    public static string? Stored(StateFolder state) =>
        Encoding.UTF8.GetString(state.Read(FileName) ?? []).Trim() is { Length: >= ShortestAllowed } text
        && text.All(character => character is > ' ' and <= '~')
            ? text
            : null;

    public static AccessToken Ensure(StateFolder state, ILogger logger)
    {
        // RandomNumberGenerator would load OpenSSL, which the package does not otherwise need.
        var secret =
            Stored(state) ?? string.Concat(SmallFile.Read("/dev/urandom", Length).Select(random => Alphabet[random % Alphabet.Length]));
        if (state.Write(FileName, Encoding.UTF8.GetBytes(secret + "\n")) is { } failure)
        {
            logger.CannotKeep("The web token", state.Path, failure);
        }

        return new AccessToken(secret);
    }

    /// <summary>A proxy with a password of its own takes up Authorization, so the token may come in another header.</summary>
    public bool Authorizes(HttpRequest request)
    {
        const string Scheme = "Bearer ";
        var header = request.Headers.Authorization.ToString();
        return Is(request.Headers[KeyHeader].ToString())
            || (header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && Is(header[Scheme.Length..]));
    }

    private bool Is(string given) => CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given.Trim()), _secret);
}
