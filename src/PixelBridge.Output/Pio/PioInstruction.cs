namespace PixelBridge.Output.Pio;

/// <summary>The instructions that <see cref="PioProgram"/> needs, encoded as in the PIO chapter of the RP2040's datasheet.</summary>
internal readonly record struct PioInstruction(ushort Code)
{
    /// <summary>An instruction takes one cycle, and may idle for 31 more.</summary>
    public const int MostCycles = 32;

    private const int JumpOpcode = 0;
    private const int OutOpcode = 3;
    private const int MoveOpcode = 5;

    private const int OpcodeShift = 13;
    private const int DelayShift = 8;
    private const int FirstOperandShift = 5;

    public enum Register
    {
        Pins = 0,
        X = 1,
        Y = 2,
        Zero = 3,

        /// <summary>This register reads as all ones while the FIFO is empty.</summary>
        Status = 5,

        /// <summary>This is the input shift register, which the program uses only to keep a value.</summary>
        Isr = 6,
    }

    /// <summary>Jumps unless the register, which must be X or Y, is 0. The register is then counted down by one.</summary>
    public static PioInstruction JumpIfSet(Register register, int target)
    {
        // The condition "X--" has the code 2, and "Y--" has the code 4.
        var condition = 2 * (int)register;
        return Encode(JumpOpcode, condition, target);
    }

    /// <summary>Shifts bits out of the word that came from the FIFO. If there is no word, the machine waits for one.</summary>
    public static PioInstruction Out(Register to, int bits) => Encode(OutOpcode, (int)to, bits);

    public static PioInstruction Move(Register to, Register from) => Encode(MoveOpcode, (int)to, (int)from);

    /// <summary>The same instruction, with as much delay after it as makes it take this many cycles.</summary>
    public PioInstruction Lasting(int cycles)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cycles, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(cycles, MostCycles);
        var delay = cycles - 1;
        return new PioInstruction((ushort)(Code | (delay << DelayShift)));
    }

    private static PioInstruction Encode(int opcode, int firstOperand, int secondOperand) =>
        new((ushort)((opcode << OpcodeShift) | (firstOperand << FirstOperandShift) | secondOperand));
}
