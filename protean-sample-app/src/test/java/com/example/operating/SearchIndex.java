package com.example.operating;

interface SearchIndex {

    void put(String invoiceId, String status);
}
