namespace PixelBridge.Service.Shows.Fseq;

/// <summary>Gives the bytes of one block, so that a decoder meets the block's end as the end of its input.</summary>
internal sealed class BlockStream(Stream file, Block block) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => block.Length;

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        file.Position = block.Offset + Position;
        var wanted = (int)Math.Min(buffer.Length, Length - Position);
        var count = file.Read(buffer[..wanted]);
        Position += count;
        return count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
