//! The method of Heinlein and Östergård, "Enumerating Steiner Triple Systems".
