using System.Diagnostics.CodeAnalysis;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Config;

/// <summary>What the config file held at one moment, or why it could not be read.</summary>
internal sealed class ConfigFile
{
    private const int ChunkBytes = 4096;

    public ConfigFile(byte[] bytes) => Bytes = bytes;

    private ConfigFile(string error, bool errorMayPass)
    {
        Error = error;
        ErrorMayPass = errorMayPass;
    }

    /// <summary>The file's contents. Of a file that is too large, only one byte more than the limit is read.</summary>
    public byte[]? Bytes { get; }

    /// <summary>Why the file could not be read, and what to do about it.</summary>
    public string? Error { get; }

    [MemberNotNullWhen(true, nameof(Bytes))]
    [MemberNotNullWhen(false, nameof(Error))]
    public bool WasRead => Bytes is not null;

    /// <summary>Whether the error is the system's and not the file's, such as an I/O error or a lack of file descriptors.</summary>
    public bool ErrorMayPass { get; }

    /// <summary>The HTTP entity tag of the contents. A file that cannot be read has the version of an empty one.</summary>
    public string Version => $"\"{SmallFile.Fingerprint(Bytes)}\"";

    public static ConfigFile Read(string path)
    {
        try
        {
            return new ConfigFile(SmallFile.Read(path, Limits.FileBytes + 1));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            return new ConfigFile(
                "The file does not exist. 'pixelbridge init' writes one to start from, and --config names another.",
                errorMayPass: false
            );
        }
        catch (Exception error) when (SmallFile.IsFileError(error) && Directory.Exists(path))
        {
            return new ConfigFile("That is a folder. Name the file in it.", errorMayPass: false);
        }
        catch (UnauthorizedAccessException)
        {
            return new ConfigFile(
                $"The user {Environment.UserName} may not read the file. Make it readable: sudo chmod 644 {path}",
                errorMayPass: false
            );
        }
        catch (IOException error)
        {
            return new ConfigFile($"The file cannot be read: {error.Message}", errorMayPass: true);
        }
    }

    /// <summary>Whether both readings gave the same bytes, or the same error.</summary>
    public bool IsSameAs(ConfigFile other) => Error == other.Error && Bytes.AsSpan().SequenceEqual(other.Bytes);

    /// <summary>Whether the file at the path still holds these bytes. It makes no copy of the file, so it is cheap to ask often.</summary>
    public bool IsStillAt(string path)
    {
        if (!WasRead)
        {
            return false;
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            Span<byte> chunk = stackalloc byte[ChunkBytes];
            ReadOnlySpan<byte> expected = Bytes;
            while (true)
            {
                var count = file.Read(chunk);
                if (count == 0)
                {
                    return expected.IsEmpty;
                }

                if (!expected.StartsWith(chunk[..count]))
                {
                    return false;
                }

                expected = expected[count..];
            }
        }
        catch (Exception error) when (SmallFile.IsFileError(error))
        {
            return false;
        }
    }
}
