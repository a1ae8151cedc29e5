using PixelBridge.Service.Config;
using PixelBridge.Service.Shows.Files;

namespace PixelBridge.Service.Shows.Library;

/// <summary>A show's file that is open for copying to a client. Every read has a time limit.</summary>
internal sealed class ShowDownload : IDisposable, IAsyncDisposable
{
    private const int ChunkBytes = 256 << 10;

    private readonly ShowDisk _disk;
    private readonly ShowFolder _folder;
    private readonly string _name;
    private readonly FileStream _file;
    private readonly byte[] _chunk;
    private int _bytesInChunk;
    private long _bytesRead;

    /// <summary>
    /// Opens the file, on one of the disk's threads. It reads the first chunk too, so that a bad disk is found while the request can
    /// still be refused.
    /// </summary>
    public ShowDownload(ShowDisk disk, ShowFolder folder, string name)
    {
        _disk = disk;
        _folder = folder;
        _name = name;
        _file = folder.OpenBytes(name);
        try
        {
            Length = ShowException.Guard(name, "read", () => _file.Length);
            _chunk = new byte[Math.Min(Length, ChunkBytes)];
            _bytesInChunk = ReadChunk();
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public long Length { get; }

    /// <exception cref="ShowException">The disk failed or hung, or the file became shorter. The client has only a part.</exception>
    public async Task CopyToAsync(Stream destination, CancellationToken cancel)
    {
        await destination.WriteAsync(_chunk.AsMemory(0, _bytesInChunk), cancel);
        while (_bytesRead < Length)
        {
            _bytesInChunk = await _disk.ContinueAsync(_folder, ReadLaterChunk, cancel);
            await destination.WriteAsync(_chunk.AsMemory(0, _bytesInChunk), cancel);
        }
    }

    /// <summary>Closes the file on one of the disk's threads, because even closing waits for a disk that hangs.</summary>
    public async ValueTask DisposeAsync() => await _disk.FinishAsync(_folder, Dispose);

    public void Dispose() => _file.Dispose();

    private int ReadLaterChunk(DiskProgress progress)
    {
        progress.BeginSlowStep();
        return ReadChunk();
    }

    private int ReadChunk()
    {
        var wanted = (int)Math.Min(_chunk.Length, Length - _bytesRead);
        var count = ShowException.Guard(_name, "read", () => _file.Read(_chunk, 0, wanted));
        if (count == 0)
        {
            throw new ShowException(ShowFault.Overwritten, $"{ShowName.Quote(_name)} changed while it was downloaded. Download it again.");
        }

        _bytesRead += count;
        return count;
    }
}
