//! Huffman coding for any bytes.
